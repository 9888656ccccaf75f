-- Which bins have gained or lost most since development, in the latest period?
select
    model_id,
    segment,
    period,
    feature,
    bin,
    expected_share,
    actual_share,
    psi,
    points_shift
from {{ ref('scored_bins') }}
where sample = 'all' and period = (select max(all_periods.period) from {{ ref('scored_bins') }} as all_periods)
order by psi desc
limit 20
