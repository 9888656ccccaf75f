-- Which observations were excluded, when, and why?
select
    period,
    exclusion_reason,
    count(*) as observations,
    min(observation_id) as example
from {{ ref('population') }}
where exclusion_reason is not null
group by period, exclusion_reason
order by period asc, observations desc
