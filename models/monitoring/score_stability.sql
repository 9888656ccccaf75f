select
    model_id,
    segment,
    sample,
    sum(actual) as observations,
    sum(psi) as psi,
    {{ creditmart.psi_band('sum(psi)') }} as psi_band,
    count(case when is_floored then 1 end) as empty_bands
from {{ ref('score_bands') }}
group by model_id, segment, sample
order by model_id asc, segment asc, sample desc
