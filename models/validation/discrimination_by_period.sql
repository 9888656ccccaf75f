{%- set by = creditmart._slice_keys() %}
{%- set tested = '-grade_number' if creditmart.setting('auc_test_on') == 'grades' else 'exact_score' %}

with ranking as (
    {{ creditmart.discrimination(ref('_score_counts'), by, score='exact_score') }}
),

tested as (
    {{ creditmart.discrimination(ref('_score_counts'), by, score=tested) }}
),

development_scores as (
    select * from {{ ref('_development_scores') }}
    where is_reference
),

development as (
    {{ creditmart.discrimination('development_scores', ['model_id', 'segment'], score=tested) }}
),

audit_references as (
    {{ creditmart._audit_references(ref('_features')) }}
),

joined as (
    select
        {{ creditmart._slice('slices') }},
        slices.with_outcome as observations,
        slices.defaults,
        slices.unscored,
        ranking.auc,
        ranking.auc_std_error,
        ranking.auc_low,
        ranking.auc_high,
        ranking.gini,
        ranking.accuracy_ratio,
        ranking.ks,
        ranking.ks_score,
        ranking.somers_d_score,
        ranking.somers_d_outcome,
        tested.auc as tested_auc,
        tested.auc_std_error as tested_std_error,
        coalesce(
            case when slices.segment = 'all' then audit_references.development_auc end, development.auc
        ) as development_auc,
        slices.ranking_status as status
    from {{ ref('_slices') }} as slices
    left join ranking on {{ creditmart._same_slice('slices', 'ranking') }}
    left join tested on {{ creditmart._same_slice('slices', 'tested') }}
    left join development on {{ creditmart._same_card('slices', 'development') }}
    left join audit_references on slices.model_id = audit_references.model_id
),

compared as (
    select
        *,
        {{ creditmart.auc_drop_p('development_auc', 'tested_auc', 'tested_std_error') }} as drop_p
    from joined
)

select
    *,
    case when status = 'ok' then {{ creditmart.verdict('auc', 'auc_limits') }} end as verdict,
    case when status = 'ok' then {{ creditmart.verdict('drop_p', 'p_value_limits') }} end as drop_verdict
from compared
order by {{ creditmart._slice() }}
