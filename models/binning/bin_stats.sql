{%- set rules = creditmart._read(
    'select * from ' ~ ref('_current_bins') ~ ' order by feature, bin_number', needs=[ref('_current_bins')]
) %}

with bins as (
    {{ creditmart._bin_stats(ref('_features'), rules, '_cm_sample is not null', {'bin_source': 'text'}) }}  -- noqa: PRS
)

select
    segment,
    feature,
    bin_number,
    bin,
    sample,
    bin_source,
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
from bins
order by segment asc, feature asc, sample desc, bin_number asc
