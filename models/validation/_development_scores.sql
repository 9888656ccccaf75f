-- The scores that today's are compared with: those frozen at the fit, or an audited model's in its reference period.
with frozen as (
    {{ creditmart._with_whole(ref('model_scores'), ['model_id', 'score', 'goods', 'bads']) }}
),

calibrated as (
    {{ creditmart._calibrated('frozen', ref('models'), ref('grades')) }}
),

audit_references as (
    {{ creditmart._audit_references(ref('_features')) }}
)

select
    calibrated.model_id,
    calibrated.segment,
    calibrated.score,
    cast(calibrated.score as double) as exact_score,
    grades.grade_number,
    calibrated.goods + calibrated.bads as observations,
    calibrated.goods,
    calibrated.bads,
    true as is_reference
from calibrated
inner join {{ ref('grades') }} as grades on calibrated.model_id = grades.model_id and calibrated.grade = grades.grade

union all

-- With no periods there is nothing to compare with, and these rows only give the score bands.
select
    counts.model_id,
    counts.segment,
    counts.score,
    counts.exact_score,
    counts.grade_number,
    counts.observations,
    counts.goods,
    counts.bads,
    counts.period is not null as is_reference
from {{ ref('_score_counts') }} as counts
inner join audit_references
    on counts.model_id = audit_references.model_id and counts.period is not distinct from audit_references.period
where counts.sample = 'all' and counts.score is not null and counts.observations > 0
