{#- A table, not a view: with 100 columns or more behind this join, DuckDB takes minutes to plan a query on it. #}
{%- set columns = creditmart._columns(ref('_records')) %}
{%- set has_duplicates = creditmart._read(
    "select 1 as found from " ~ ref('population') ~ " where exclusion_reason = 'exact duplicate' limit 1",
    needs=[ref('population')]
) %}
{%- do creditmart._check_segment(ref('_records')) %}
{%- do creditmart._check_eligibility(ref('_records')) %}

with typed as (
    select
        _cm_record_id as _cm_observation_id,
        {%- if creditmart.setting('pd_target_column') %}
        {{ creditmart._is_bad(creditmart.setting('pd_target_column')) }} as _cm_pd_target,
        {%- endif %}
        {{ creditmart._feature_values(columns) or 'null as _cm_nothing' }}
    from {{ ref('_records') }}
),

records as (
    select
        {{ 'distinct *' if has_duplicates else '*' }},
        {{ creditmart._segment_of(creditmart.setting('segment')) }} as _cm_segment,
        {{ creditmart._failed_rule() }} as _cm_failed_rule
    from typed
)

select
    population.account_id as _cm_account_id,
    population.obligor_id as _cm_obligor_id,
    population.period as _cm_period,
    {{ creditmart._report_period('population.period', creditmart._has_dates(ref('_records'))) }} as _cm_report_period,
    population.sample as _cm_sample,
    population.is_default as _cm_is_default,
    {{ creditmart._pd_outcome('population', 'records') }} as _cm_pd_outcome,
    population.weight as _cm_weight,
    records.*
from {{ ref('population') }} as population
inner join records on population.observation_id = records._cm_observation_id
where population.is_scored
