{%- set definitions = creditmart._fine_definitions(
    ref('_features'), ref('_feature_list'), ref('_fine_edges'), ref('_categories')
) %}

with classes as (
    {{ creditmart._bin_stats(ref('_features'), creditmart._bin_rules(definitions), creditmart._is_training()) }}
)

select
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
order by feature, bin_number
