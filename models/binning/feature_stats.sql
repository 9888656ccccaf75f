{%- set rules = creditmart._read(
    'select * from ' ~ ref('_current_bins') ~ ' order by feature, bin_number', needs=[ref('_current_bins')]
) %}
{%- set lines = [] %}
{%- for feature, feature_rules in creditmart._group(rules, 'feature').items() %}
    {%- do lines.append({'feature': feature, 'definition': creditmart._definition_line(feature_rules)}) %}
{%- endfor %}

with definitions as (
    {{ creditmart._literal_rows({'feature': 'text', 'definition': 'text'}, lines) }}
),

binned as (
    select
        feature,
        bin_source,
        count(case when observations > 0 then 1 end) as bins,
        sum(iv) as iv
    from {{ ref('bin_stats') }}
    where sample = 'train'
    group by feature, bin_source
)

select
    coalesce(listed.feature, binned.feature) as feature,
    coalesce(listed.feature_type, 'rules') as feature_type,
    binned.bin_source,
    binned.bins,
    binned.iv,
    {{ creditmart.iv_strength('binned.iv') }} as strength,
    definitions.definition,
    case when binned.feature is null then listed.unusable_reason end as unusable_reason
from {{ ref('_feature_list') }} as listed
full outer join binned on listed.feature = binned.feature
left join definitions on binned.feature = definitions.feature
order by binned.iv desc nulls last, feature asc
