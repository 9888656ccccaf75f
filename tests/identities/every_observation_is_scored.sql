-- Each model gives each eligible observation one score, with a PD and a grade. An audited model may lack them.
with eligible as (
    select count(*) as observations
    from {{ ref('population') }}
    where is_scored
),

scored as (
    select
        model_id,
        count(*) as score_rows,
        count(
            distinct case
                when score is not null and pd_raw between 0 and 1 and pd between 0 and 1 and grade is not null
                    then observation_id
            end
        ) as complete
    from {{ ref('scores') }}
    group by model_id
)

select models.model_id
from {{ ref('models') }} as models
cross join eligible
left join scored on models.model_id = scored.model_id
where
    coalesce(scored.score_rows, 0) <> eligible.observations
    or (models.status <> 'audited' and coalesce(scored.complete, 0) <> eligible.observations)
