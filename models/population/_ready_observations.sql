{{ config(materialized='view', enabled=creditmart.setting('layout') == 'observations') }}

{{- creditmart._check_records(ref('_records')) }}

select distinct
    _cm_record_id as observation_id,
    _cm_account_id as account_id,
    _cm_obligor_id as obligor_id,
    _cm_period as period,
    _cm_sample as given_sample,
    _cm_weight as weight,
    _cm_is_default as is_default,
    cast(null as bigint) as months_to_default,
    cast(null as bigint) as months_observed,
    _cm_own_exclusion as ineligible_reason,
    case
        when _cm_is_default is null then 'no outcome'
        {%- if creditmart.setting('period_column') %}
        when _cm_period is null then 'no date'
        {%- endif %}
    end as unusable_reason
from {{ ref('_records') }}
