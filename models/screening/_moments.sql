{%- set amounts = creditmart._amounts(ref('_features')) %}
{#- Measured from one of the feature's own values, amounts near 1e9 that differ by little keep their digits. #}
{%- set origins = creditmart._group(creditmart._read(
    'select feature, min(amount) as origin from ' ~ ref('_amounts') ~ ' group by feature', needs=[ref('_amounts')]
), 'feature') %}
{#- Sums take half the room of bins. #}
{%- set batches = amounts | select('in', origins) | batch(2 * creditmart._pass_width()) | list %}

with stacked as (
    {%- for names in batches or [[]] %}
    {{ 'union all' if not loop.first }}
    {{ creditmart._amount_sums(ref('_features'), names, amounts, origins) }}
    {%- endfor %}
)

select
    segment,
    feature,
    is_default,
    cast(weight as double) as weight,
    total / weight as mean,
    greatest(0, squared - total * total / weight) as squares,
    lowest,
    highest
from stacked
where weight > 0
