{%- set features = ref('_features') %}
{%- set keep = ['_cm_observation_id', '_cm_account_id', '_cm_period', '_cm_sample', '_cm_is_default', '_cm_weight'] %}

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
    select
        scored.*,
        {{ creditmart.logistic('models.calibration_intercept + models.calibration_slope * scored.score') }} as pd
    from scored
    inner join {{ ref('models') }} as models on scored.model_id = models.model_id
)

select
    calibrated.model_id,
    calibrated._cm_observation_id as observation_id,
    calibrated.segment,
    calibrated._cm_account_id as account_id,
    calibrated._cm_period as period,
    calibrated._cm_sample as sample,
    calibrated._cm_is_default as is_default,
    calibrated._cm_weight as weight,
    calibrated.score,
    {{ creditmart.logistic('calibrated.log_odds') }} as pd_raw,
    calibrated.pd,
    grades.grade,
    calibrated.reason_1,
    calibrated.reason_2,
    calibrated.reason_3,
    calibrated.reason_4
from calibrated
left join {{ ref('model_grades') }} as grades
    on
        calibrated.model_id = grades.model_id
        and calibrated.pd >= grades.pd_low
        and (calibrated.pd < grades.pd_high or grades.pd_high = 1)
