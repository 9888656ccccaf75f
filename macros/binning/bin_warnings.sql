{# Rows (kind, subject, message) for analysts' bins that deserve a second look, from their training statistics. #}
{% macro _bin_warnings(relation) %}
    {%- set trends = [] -%}
    {%- for feature in creditmart.setting('feature_settings') -%}
        {%- do trends.append({'feature': feature, 'trend': creditmart.setting('trend', feature)}) -%}
    {%- endfor -%}
    {%- set named = creditmart._named_in_segment('feature', 'segment') -%}

    with own_trends as (
        {{ creditmart._literal_rows({'feature': 'text', 'trend': 'text'}, trends) }}
    ),

    shapes as (
        select
            found.*,
            coalesce(own_trends.trend, '{{ creditmart.setting("trend") }}') as trend
        from ({{ creditmart._shapes(relation, ['segment', 'feature']) }}) as found
        left join own_trends on found.feature = own_trends.feature
    )

    select
        'against the trend' as kind,
        feature as subject,
        'The default rate over the bins of ' || {{ named }} || ' goes against the trend ('
        || case when trend = 'auto' then 'rising or falling' else trend end
        || '). They are kept as written. If the shape is intended, set its trend under feature_settings.' as message
    from shapes
    where
        trend not in ('none', shape) and shape <> 'flat'
        and (shape not in ('rising', 'falling') or trend in ('rising', 'falling'))

    union all

    select
        case when observations = 0 then 'empty bin' else 'pure bin' end as kind,
        feature as subject,
        'The bin ' || bin || ' of ' || {{ named }}
        || case
            when observations = 0 then ' is empty in training, so its WoE is 0.'
            when bads = 0 then ' is pure: it has no bads in training, so its WoE is adjusted.'
            else ' is pure: it has no goods in training, so its WoE is adjusted.'
        end as message
    from {{ relation }}
    where (goods = 0 or bads = 0) and (observations > 0 or kind in ('range', 'group', 'rule'))

    union all

    select
        'values in no group' as kind,
        feature as subject,
        'Some training rows of ' || {{ named }} || ' match none of its groups or rules. They form the bin ' || bin
        || coalesce(': ' || substr(matches, 1, 200), '') || '.' as message
    from {{ relation }}
    where observations > 0 and (kind = 'unseen' or bin = '{{ creditmart._unlisted_label() }}')
{% endmacro %}
