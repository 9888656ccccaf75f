{# Rows (kind, subject, message) for analysts' bins that deserve a second look, from their training statistics. #}
{% macro _bin_warnings(relation) %}
    {%- set trends = [] -%}
    {%- for feature in creditmart.setting('feature_settings') -%}
        {%- do trends.append({'feature': feature, 'trend': creditmart.setting('trend', feature)}) -%}
    {%- endfor -%}

    with own_trends as (
        {{ creditmart._literal_rows({'feature': 'text', 'trend': 'text'}, trends) }}
    ),

    steps as (
        select
            feature,
            bin_number,
            default_rate - lag(default_rate) over (partition by feature order by bin_number) as step
        from {{ relation }}
        where kind = 'range' and observations > 0
    ),

    shapes as (
        select
            steps.feature,
            coalesce(own_trends.trend, '{{ creditmart.setting("trend") }}') as trend,
            min(case when steps.step > 0 then steps.bin_number end) as first_rise,
            max(case when steps.step > 0 then steps.bin_number end) as last_rise,
            min(case when steps.step < 0 then steps.bin_number end) as first_fall,
            max(case when steps.step < 0 then steps.bin_number end) as last_fall
        from steps
        left join own_trends on steps.feature = own_trends.feature
        group by steps.feature, own_trends.trend
    )

    select
        'against the trend' as kind,
        feature as subject,
        'The default rate over the bins of "' || feature || '" goes against the trend ('
        || case when trend = 'auto' then 'rising or falling' else trend end
        || '). They are kept as written. If the shape is intended, set its trend under feature_settings.' as message
    from shapes
    where case trend
        when 'auto' then first_rise is not null and first_fall is not null
        when 'rising' then first_fall is not null
        when 'falling' then first_rise is not null
        when 'peak' then last_rise > first_fall
        when 'valley' then last_fall > first_rise
    end

    union all

    select
        case when observations = 0 then 'empty bin' else 'pure bin' end as kind,
        feature as subject,
        'The bin ' || bin || ' of "' || feature || '" '
        || case
            when observations = 0 then 'is empty in training, so its WoE is 0.'
            when bads = 0 then 'is pure: it has no bads in training, so its WoE is adjusted.'
            else 'is pure: it has no goods in training, so its WoE is adjusted.'
        end as message
    from {{ relation }}
    where (goods = 0 or bads = 0) and (observations > 0 or kind in ('range', 'group', 'rule'))

    union all

    select
        'values in no group' as kind,
        feature as subject,
        'Some training rows of "' || feature || '" match none of its groups or rules. They form the bin ' || bin
        || coalesce(': ' || substr(matches, 1, 200), '') || '.' as message
    from {{ relation }}
    where observations > 0 and (kind = 'unseen' or bin = '{{ creditmart._unlisted_label() }}')
{% endmacro %}
