{%- set rows = ref('_workout_rows') %}
{%- set columns = creditmart._columns(rows) %}
{%- set models = creditmart._loss_models(ref('model_loss_terms'), ref('model_list')) %}
{%- set table = creditmart.setting('workouts').get('table', 'portfolio') %}

with estimates as (
    select
        {{ creditmart._as_text('null') }} as model_id,
        _cm_workout_id as workout_id,
        'lgd' as target,
        0e0 as estimated
    from {{ rows }}
    where false
    {%- for model_id, terms in models.items() if creditmart.setting('workouts') %}
    {%- for target in creditmart._group(terms, 'target') %}

    union distinct

    select
        {{ creditmart.text(model_id) }} as model_id,
        _cm_workout_id as workout_id,
        '{{ target }}' as target,
        {{ creditmart._loss_estimate(terms, target, columns, table) }} as estimated
    from {{ rows }}
    {%- endfor %}
    {%- endfor %}
)

select
    estimates.model_id,
    realised.workout_id,
    realised.target,
    realised.period,
    realised.sample,
    realised.realised,
    realised.used_value,
    estimates.estimated
from {{ ref('realised_values') }} as realised
inner join estimates on realised.workout_id = estimates.workout_id and realised.target = estimates.target
