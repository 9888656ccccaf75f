{%- set has_dates = creditmart._has_dates(ref('_features')) %}
{%- set recurs = creditmart.setting('layout') == 'panel' or creditmart.setting('ids_repeat') %}

with followed as (
    select
        *,
        lead(grade) over (partition by model_id, account_id order by period) as next_grade,
        lead(period) over (partition by model_id, account_id order by period) as next_period,
        max(period) over (partition by model_id) as last_period
    from {{ ref('scores') }}
    where grade is not null and {{ recurs | lower }}
),

moves as (
    select
        model_id,
        segment,
        coalesce(sample, 'no outcome') as sample,
        {{ creditmart._report_period('period', has_dates) }} as period,
        {{ creditmart._report_period('next_period', has_dates) }} as next_period,
        grade,
        next_grade,
        coalesce(next_grade is null and is_default = 1, false) as has_defaulted,
        sum(weight) as observations
    from followed
    where period < last_period
    group by model_id, segment, sample, period, next_period, grade, next_grade, is_default
),

pooled as (
    {{ creditmart._pooled(
        'moves', ['model_id', 'next_period', 'grade', 'next_grade', 'has_defaulted'], ['observations']
    ) }}
)

select
    {{ creditmart._slice('pooled') }},
    pooled.next_period,
    grades.grade_number,
    pooled.grade,
    next_grades.grade_number as next_grade_number,
    pooled.next_grade,
    case
        when pooled.has_defaulted then 'defaulted'
        when pooled.next_grade is null then 'not scored again'
        when next_grades.grade_number > grades.grade_number then 'downgraded'
        when next_grades.grade_number < grades.grade_number then 'upgraded'
        else 'unchanged'
    end as movement,
    pooled.observations,
    pooled.observations
    / nullif(sum(pooled.observations) over (partition by {{ creditmart._slice('pooled') }}, pooled.grade), 0) as share
from pooled
inner join {{ ref('grades') }} as grades on pooled.model_id = grades.model_id and pooled.grade = grades.grade
left join {{ ref('grades') }} as next_grades
    on pooled.model_id = next_grades.model_id and pooled.next_grade = next_grades.grade
order by
    {{ creditmart._slice('pooled') }}, grades.grade_number, pooled.next_period, next_grades.grade_number, movement
