-- Do riskier grades default more, and about as often as predicted?
select
    model_id,
    sample,
    grade,
    count(*) as observations,
    sum(weight * pd) / sum(weight) as predicted_rate,
    sum(weight * is_default) / sum(weight) as observed_rate
from {{ ref('scores') }}
where sample is not null
group by model_id, sample, grade
order by model_id asc, sample desc, predicted_rate asc
