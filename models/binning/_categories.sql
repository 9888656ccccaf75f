{%- set names, values = [], [] %}
{%- for column in creditmart._feature_columns(ref('_features')) if column.kind == 'category' %}
    {%- do names.append(column.name) %}
    {%- do values.append(creditmart._compared_value(column.name, true)) %}
{%- endfor %}
{%- set nothing = [creditmart._as_text('null')] %}

with stacked as (
    select
        _cm_segment as segment,
        _cm_weight as weight,
        {{ creditmart._stack({'feature': creditmart._texts(names) or nothing, 'category': values or nothing}) }}
    from {{ ref('_features') }}
    where {{ creditmart._is_training() }}
),

counts as (
    select
        segment,
        feature,
        category,
        sum(weight) as weight,
        sum(sum(weight)) over (partition by segment, feature) as total_weight
    from stacked
    group by segment, feature, category
)

select
    segment,
    feature,
    category,
    weight,
    cast(weight as double) / cast(total_weight as double) as share
from counts
where category is not null
