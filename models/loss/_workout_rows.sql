{%- set options = creditmart._workout_options() %}
{%- set given = options or {} %}
{%- set source = given.get('relation', ref('portfolio')) %}
{%- set columns = creditmart._columns(source) %}
{%- set models = creditmart._loss_models(ref('model_loss_terms'), ref('model_list')) %}
{%- if options and creditmart._is_building() %}
    {%- do creditmart._try_options(
        'workouts', options, source, ['where', 'is_resolved'], ['table', 'relation', 'one_row_per']
    ) %}
    {%- do creditmart._check_workout_columns(options, columns) %}
{%- endif %}
{%- set period = creditmart._workout_period(given.get('period'), source, ref('_records')) %}
{%- set account = creditmart._workout_account(given.get('account')) %}
{%- set features = creditmart._feature_values(creditmart._loss_columns(models, columns, with_settings=true)) %}

with source as (
    select {{ creditmart._without_nan(columns) }} from {{ source }}
)

-- The portfolio's exact duplicates are counted and set aside, here as in the population.
select
    {{ 'distinct' if given.get('table') == 'portfolio' and given.get('one_row_per') != 'payment' }}
    {{ account }} || coalesce('@' || {{ creditmart._as_text(period) }}, '') as _cm_workout_id,
    {{ account }} as _cm_account_id,
    {{ period }} as _cm_period,
    {%- for name in ['exposure_at_default', 'recovered', 'lgd', 'funded', 'balance_before', 'limit'] %}
    {{ creditmart._amount(given.get(name)) }} as _cm_{{ name }},
    {%- endfor %}
    {{ creditmart._amount(given.get('costs'), 0) }} as _cm_costs,
    {{ creditmart._amount(given.get('years'), 0) }} as _cm_years,
    {{ features ~ ',' if features }}
    {{ creditmart._holds(given.get('is_resolved'), 'true') }} as _cm_is_resolved
from source
where {{ creditmart._holds(given.get('where'), 'true' if options else 'false') }}
