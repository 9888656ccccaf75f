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
    where followed.period < followed.last_period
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
    starts.grade_number,
    pooled.grade,
    ends.grade_number as next_grade_number,
    pooled.next_grade,
    case
        when pooled.has_defaulted then 'defaulted'
        when pooled.next_grade is null then 'not scored again'
        when ends.grade_number > starts.grade_number then 'downgraded'
        when ends.grade_number < starts.grade_number then 'upgraded'
        else 'unchanged'
    end as movement,
    pooled.observations,
    pooled.observations
    / nullif(sum(pooled.observations) over (partition by {{ creditmart._slice('pooled') }}, pooled.grade), 0) as share
from pooled
inner join {{ ref('grades') }} as starts on pooled.model_id = starts.model_id and pooled.grade = starts.grade
left join {{ ref('grades') }} as ends on pooled.model_id = ends.model_id and pooled.next_grade = ends.grade
order by {{ creditmart._slice('pooled') }}, starts.grade_number, pooled.next_period, ends.grade_number, movement
