{%- set master_scale = ref('master_scale') %}
{#- The population's own checks of the portfolio come first, as their messages say more. #}
{%- do ref('population') %}
{%- set of_models = [] %}
{%- for model in creditmart._audited_models() %}
{%- set pools = creditmart._audit_pools(model, master_scale) %}
{%- do of_models.extend(creditmart._pool_findings(model, pools) if model.pools else []) %}
{%- do of_models.extend(creditmart._dummy_findings(model, ref('_features')) if model.parameters else []) %}
{%- endfor %}
{#- Two models may share a table. #}
{%- set distinct_findings = dict(zip(of_models | map('string'), of_models)) %}

with by_period as (
    {{ creditmart._literal_rows({
        'table_name': 'text', 'check_name': 'text', 'subject': 'text', 'severity': 'text', 'period': 'text',
        'row_count': 'int', 'faults': 'int', 'example': 'text',
    }, distinct_findings.values()) }}
    {%- for table in creditmart._checked_tables() if creditmart._is_building() %}

    union all

    select * from ({{ creditmart._table_findings(table, creditmart._columns(table.relation)) }}) as checked
    {%- endfor %}
),

pooled as (
    select * from by_period
    where period is not null

    union all

    select
        table_name,
        check_name,
        subject,
        severity,
        null as period,
        sum(row_count) as row_count,
        sum(faults) as faults,
        min(example) as example
    from by_period
    group by table_name, check_name, subject, severity
),

shares as (
    select
        *,
        cast(faults as double) / greatest(row_count, faults) as share,
        severity <> 'low' as is_judged
    from pooled
)

select
    table_name,
    period,
    check_name,
    subject,
    case when faults = 0 then 'none' else severity end as severity,
    cast(row_count as bigint) as row_count,
    cast(faults as bigint) as faults,
    share,
    example,
    case when is_judged then {{ creditmart.verdict('share', 'fault_limits') }} end as verdict
from shares
order by table_name asc, check_name asc, subject asc, period asc nulls first
