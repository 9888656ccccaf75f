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

-- The headline of a test is its latest period that can be judged, over all samples. With no periods it is the
-- hold-out sample, or all rows if there is none.
ranked as (
    select
        *,
        dense_rank() over (
            partition by model_id, segment, test_name
            order by
                verdict is null,
                case when period is not null and sample = 'all' then period end desc nulls last,
                period is not null,
                case sample when 'oot' then 1 when 'test' then 2 when 'all' then 3 else 4 end
        ) as place
    from tests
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
    verdict is not null and place = 1 as is_headline,
    mart
from ranked
order by {{ creditmart._slice() }}, area, test_name, subject
