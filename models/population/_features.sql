{#- A panel's snapshots are a small part of it and worth storing. Ready observations are not copied. #}
{{- config(materialized='table' if creditmart.setting('layout') == 'panel' else 'view') }}

{%- set columns = creditmart._columns(ref('_records')) %}
{%- set has_duplicates = creditmart._read(
    "select 1 as found from " ~ ref('population') ~ " where exclusion_reason = 'exact duplicate' limit 1",
    needs=[ref('population')]
) %}

with typed as (
    select
        _cm_record_id as _cm_observation_id,
        {{ creditmart._feature_values(columns) or 'null as _cm_nothing' }}
    from {{ ref('_records') }}
),

records as (
    select {{ 'distinct *' if has_duplicates else '*' }} from typed
)

select
    population.account_id as _cm_account_id,
    population.obligor_id as _cm_obligor_id,
    population.period as _cm_period,
    population.sample as _cm_sample,
    population.is_default as _cm_is_default,
    population.weight as _cm_weight,
    records.*
from {{ ref('population') }} as population
inner join records on population.observation_id = records._cm_observation_id
where population.is_scored
