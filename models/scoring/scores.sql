{%- set features = ref('_features') %}
{%- set keep = creditmart._scored_columns() %}

with scored as (
    -- No rows, but the columns and their types: a project with no model yet still has this mart.
    select
        {{ creditmart._as_text('null') }} as model_id,
        {{ creditmart._as_text('null') }} as segment,
        {{ keep | join(', ') }},
        0 as score,
        0e0 as log_odds,
        {{ creditmart._as_text('null') }} as reason_1,
        {{ creditmart._as_text('null') }} as reason_2,
        {{ creditmart._as_text('null') }} as reason_3,
        {{ creditmart._as_text('null') }} as reason_4
    from {{ features }}
    where false
    {%- for card in creditmart._cards(ref('cards'), ref('scorecard'), features) %}

    union all

    select
        {{ creditmart.text(card.model_id) }} as model_id,
        {{ creditmart.text(card.segment) }} as segment,
        *
    from ({{ creditmart._scored(features, card, keep) }}) as card
    {%- endfor %}
),

calibrated as (
    {{ creditmart._calibrated('scored', ref('models'), ref('grades')) }}
),

-- A reported pool that the pool table lacks gives way to the pool of the reported PD.
audited as (
    select
        pds.*,
        models.model_id as validated_as,
        models.score_factor,
        models.score_offset,
        case when models.pd_source = 'reported' then pds.reported_pd else pds.recomputed_pd end as pd,
        case
            when models.pd_source = 'recomputed' then pds.recomputed_pool
            when pds.reported_pd is not null then coalesce(grades.grade, pds.pool_of_reported_pd)
        end as grade
    from {{ ref('_audited_pds') }} as pds
    inner join {{ ref('models') }} as models on pds.model_id = models.audited_model
    left join {{ ref('grades') }} as grades on models.model_id = grades.model_id and pds.reported_pool = grades.grade
),

all_models as (
    select
        model_id,
        segment,
        {{ keep | join(', ') }},
        score,
        {{ creditmart.logistic('log_odds') }} as pd_raw,
        pd,
        grade,
        grade_pd,
        reason_1,
        reason_2,
        reason_3,
        reason_4
    from calibrated

    union all

    select
        validated_as as model_id,
        _cm_segment as segment,
        {{ keep | join(', ') }},
        cast(round({{ creditmart._score_of('pd', 'score_factor', 'score_offset') }}) as int) as score,
        pd as pd_raw,
        pd,
        grade,
        null as grade_pd,
        null as reason_1,
        null as reason_2,
        null as reason_3,
        null as reason_4
    from audited
)

select
    model_id,
    _cm_observation_id as observation_id,
    segment,
    _cm_account_id as account_id,
    _cm_period as period,
    _cm_sample as sample,
    _cm_is_default as is_default,
    _cm_pd_outcome as pd_outcome,
    _cm_weight as weight,
    score,
    pd_raw,
    pd,
    grade,
    grade_pd,
    _cm_failed_rule as failed_rule,
    reason_1,
    reason_2,
    reason_3,
    reason_4
from all_models
