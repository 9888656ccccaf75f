{#- Each test as [area, test, mart, subject, the figure, its verdict]. #}
{%- set tests = [
    ['discrimination', 'AUC', 'discrimination_by_period', 'null', 'auc', 'verdict'],
    ['discrimination', 'AUC against development, p', 'discrimination_by_period', 'null', 'drop_p', 'drop_verdict'],
    ['discrimination', 'feature AUC against development, p', 'feature_discrimination', 'feature', 'drop_p', 'verdict'],
    ['discrimination', 'rank order, p', 'rank_order', "'band ' || band", 'reversal_p', 'verdict'],
    ['accuracy', 'Jeffreys, p', 'calibration', 'null', 'jeffreys_p', 'verdict'],
    ['accuracy', 'Hosmer-Lemeshow, p', 'calibration', 'null', 'hosmer_lemeshow_p', 'hosmer_lemeshow_verdict'],
    ['accuracy', 'Jeffreys by grade, p', 'calibration_by_grade', 'grade', 'jeffreys_p', 'verdict'],
    ['stability', 'PSI of the score', 'score_stability', 'null', 'psi', 'verdict'],
    ['stability', 'PSI of a feature', 'feature_stability', 'feature', 'psi', 'verdict'],
    ['stability', 'unseen or out of range', 'feature_stability', 'feature', 'unfamiliar_share', 'unfamiliar_verdict'],
    ['stability', 'share of the largest grade', 'grade_stability', 'null', 'largest_share', 'concentration_verdict'],
    ['stability', 'share of far moves', 'grade_stability', 'null', 'share_far', 'migration_verdict'],
] %}

with tests as (
    {%- for area, name, mart, subject, figure, verdict in tests %}
    select
        {{ creditmart._slice() }},
        '{{ area }}' as area,
        '{{ name }}' as test_name,
        {{ creditmart._as_text(subject) }} as subject,
        {{ figure }} as measured,
        {{ verdict }} as verdict,
        status,
        '{{ mart }}' as mart
    from {{ ref(mart) }}

    union all
    {% endfor %}
    select
        model_id,
        segment,
        'all' as sample,
        period,
        'stability' as area,
        'coefficient refitted, p' as test_name,
        feature as subject,
        p_value as measured,
        verdict,
        status,
        'coefficient_stability' as mart
    from {{ ref('coefficient_stability') }}
    {%- for name, figure, verdict in [
        ['PDs that differ', 'share_differing', 'verdict'], ['PDs in the wrong pool', 'share_misplaced', 'pool_verdict'],
    ] %}

    union all

    select
        model_id,
        'all' as segment,
        'all' as sample,
        period,
        'reconciliation' as area,
        '{{ name }}' as test_name,
        null as subject,
        {{ figure }} as measured,
        {{ verdict }} as verdict,
        'nothing to compare' as status,
        'reconciliation_by_period' as mart
    from {{ ref('reconciliation_by_period') }}
    {%- endfor %}

    union all

    select
        model_id,
        'all' as segment,
        sample,
        null as period,
        'loss' as area,
        'back-test, p' as test_name,
        target as subject,
        p_value as measured,
        verdict,
        status,
        'loss_back_test' as mart
    from {{ ref('loss_back_test') }}
    where period is null

    union all

    select
        null as model_id,
        'all' as segment,
        'all' as sample,
        null as period,
        'data quality' as area,
        check_name as test_name,
        concat_ws(': ', table_name, subject) as subject,
        share as measured,
        verdict,
        'ok' as status,
        'data_quality' as mart
    from {{ ref('data_quality') }}
    where period is null and verdict is not null
),

slices as (
    select
        slices.*,
        max(cast(models.status <> 'audited' and slices.sample = 'train' as int))
            over (partition by slices.model_id, slices.segment, slices.period) as has_training,
        min(case
            when slices.sample = 'oot' and models.status <> 'audited' then 1
            when slices.sample = 'test' and models.status <> 'audited' then 2
            when slices.sample = 'all' then 3
        end) over (partition by slices.model_id, slices.segment) as hold_out
    from {{ ref('_slices') }} as slices
    inner join {{ ref('models') }} as models on slices.model_id = models.model_id
),

-- A test has two headlines, so that a thin last period cannot hide a fault, nor the pooled past a new one.
marked as (
    select
        tests.*,
        tests.period is null
        and tests.sample = case
            when slices.hold_out = 1 or tests.area = 'loss' then 'oot' when slices.hold_out = 2 then 'test' else 'all'
        end as is_hold_out,
        max(case
            when
                tests.sample = 'all'
                and tests.verdict is not null
                and slices.has_training = 0
                and slices.observations + slices.unscored >= {{ creditmart._enough_rows() }}
                then tests.period
        end) over (partition by tests.model_id, tests.segment, tests.test_name) as latest_period
    from tests
    left join slices on {{ creditmart._same_slice('tests', 'slices') }}
)

select
    {{ creditmart._slice() }},
    area,
    test_name,
    subject,
    measured,
    verdict,
    case
        when verdict is not null then 'ok' when status = 'ok' then 'cannot be judged' else status
    end as status,
    verdict is not null and coalesce(is_hold_out or (sample = 'all' and period = latest_period), false) as is_headline,
    mart
from marked
order by {{ creditmart._slice() }}, area, test_name, subject
