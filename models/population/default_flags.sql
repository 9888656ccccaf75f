-- Each flag has a window of its own, so a recent cohort has its early flags before its outcome is complete.
select
    observation_id,
    period,
    sample,
    {%- for month in creditmart._flag_months() %}
    case
        when months_observed < {{ month }} then null
        when months_to_default <= {{ month }} then 1
        else 0
    end as default_within_{{ month }},
    {%- endfor %}
    weight
from {{ ref('population') }}
where months_observed is not null
