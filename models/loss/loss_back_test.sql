{%- set by = ['model_id', 'target', 'sample', 'period'] %}
{%- set year = creditmart._period_end('period', creditmart._has_dates(ref('_workout_rows')), 'year') %}

with used as (
    select * from {{ ref('workout_estimates') }}
    where used_value is not null
),

pooled as (
    select
        model_id,
        target,
        sample,
        {{ year }} as period,
        realised,
        used_value,
        estimated
    from used
    where period is not null

    union all

    select
        model_id,
        target,
        sample,
        null as period,
        realised,
        used_value,
        estimated
    from used
),

tested as (
    {{ creditmart.back_test('pooled', by, realised='used_value') }}
),

untreated as (
    select
        {{ by | join(', ') }},
        avg(realised) as mean_untreated
    from pooled
    group by {{ by | join(', ') }}
),

judged as (
    select
        tested.*,
        untreated.mean_untreated,
        case
            when tested.observations < {{ creditmart.setting('min_class_size') }} then 'too few defaults'
            when tested.p_value is null then 'no variation'
            else 'ok'
        end as status
    from tested
    inner join untreated
        on
            tested.model_id = untreated.model_id
            and tested.target = untreated.target
            and tested.sample = untreated.sample
            and tested.period is not distinct from untreated.period
)

select
    *,
    case when status = 'ok' then {{ creditmart.verdict('p_value', 'p_value_limits') }} end as verdict
from judged
order by {{ by | join(', ') }}
