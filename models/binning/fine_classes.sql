{%- set inputs = [ref('_features'), ref('_feature_list'), ref('_fine_edges'), ref('_categories')] %}
{%- set rules = [] %}
{%- for segment in creditmart._segments(ref('_features')) %}
{%- do rules.extend(creditmart._bin_rules(creditmart._fine_definitions(segment, *inputs), [segment])) %}
{%- endfor %}

with classes as (
    {{ creditmart._bin_stats(ref('_features'), rules, creditmart._is_training()) }}  -- noqa: PRS
)

select
    segment,
    feature,
    bin_number,
    bin,
    kind,
    low,
    high,
    matches,
    observations,
    goods,
    bads,
    default_rate,
    woe,
    iv,
    is_adjusted
from classes
order by segment, feature, bin_number
