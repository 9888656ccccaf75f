{%- set amounts = creditmart._amounts(ref('_features')) %}
{#- Measured from one of the feature's own values, amounts near 1e9 that differ by little keep their digits. #}
{%- set origins = creditmart._group(creditmart._read(
    'select feature, min(amount) as origin from ' ~ ref('_amounts') ~ ' group by feature', needs=[ref('_amounts')]
), 'feature') %}
{%- set names = amounts | select('in', origins) | list %}
{%- set is_weighted = creditmart.setting('weight_column') is not none %}
{%- set lists = {'feature': creditmart._texts(names or ['']), 'weight': [], 'total': [], 'squared': []} %}

with shifted as (
    select
        _cm_segment,
        _cm_is_default,
        {%- for name in names %}
        {{ creditmart._finite(amounts[name]) }} - ({{ creditmart._number(origins[name][0].origin) }})
            as amount_{{ loop.index }},
        {%- endfor %}
        cast(_cm_weight as double) as row_weight
    from {{ ref('_features') }}
    where {{ creditmart._is_training() if names else 'false' }}
),

sums as (
    select
        _cm_segment as segment,
        {%- for number in range(1, lists.feature | length + 1) %}
        {%- set amount = 'amount_' ~ number if names else '0e0' %}
        {%- set weighted = amount ~ (' * row_weight' if is_weighted else '') %}
        {%- for name, aggregate in [
            ['weight', 'sum(' ~ amount ~ ' * 0 + row_weight)' if is_weighted else 'count(' ~ amount ~ ')'],
            ['total', 'sum(' ~ weighted ~ ')'],
            ['squared', 'sum(' ~ weighted ~ ' * ' ~ amount ~ ')'],
        ] %}
        {%- do lists[name].append(name ~ '_' ~ number) %}
        {{ aggregate }} as {{ lists[name][-1] }},
        {%- endfor %}
        {%- endfor %}
        _cm_is_default as is_default
    from shifted
    group by _cm_segment, _cm_is_default
),

stacked as (
    select
        segment,
        is_default,
        {{ creditmart._stack(lists) }}
    from sums
)

select
    segment,
    feature,
    is_default,
    cast(weight as double) as weight,
    total / weight as mean,
    greatest(0, squared - total * total / weight) as squares
from stacked
where weight > 0
