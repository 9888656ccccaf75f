{%- set names, values = [], [] %}
{%- for column in creditmart._feature_columns(ref('_features')) if column.kind == 'number' %}
    {%- set name = creditmart.column(column.name) %}
    {%- set special = creditmart._numbers(creditmart._special_values(column)) | join(', ') %}
    {%- do names.append(column.name) %}
    {%- set ordinary = 'case when ' ~ name ~ ' not in (' ~ special ~ ') then ' ~ name ~ ' end' %}
    {%- do values.append(ordinary if special else name) %}
{%- endfor %}
{%- set classes = creditmart.setting('fine_classes') %}
{%- set row_limit = creditmart.setting('fine_class_rows') %}

with stacked as (
    select
        _cm_weight as weight,
        {{ creditmart._stack({
            'feature': creditmart._texts(names or ['']), 'amount': values or ['cast(null as double)'],
        }) }}
    from {{ ref('_features') }}
    where
        {{ creditmart._is_training() }}
        {%- if row_limit != 'all' %}
        and {{ creditmart._uniform('_cm_obligor_id', 'fine classes') }} * (
            select count(*) from {{ ref('population') }} as population
            where population.sample = 'train' and population.weight > 0
        ) < {{ row_limit }}
        {%- endif %}
),

amounts as (
    select
        feature,
        amount,
        sum(weight) as weight
    from stacked
    where abs(amount) < cast('inf' as double)
    group by feature, amount
),

totals as (
    select
        feature,
        count(*) as distinct_amounts,
        cast(sum(weight) as double) / {{ classes }} as class_weight,
        min(amount) as lowest,
        max(amount) / {{ classes }} - min(amount) / {{ classes }} as class_width
    from amounts
    group by feature
),

-- An edge can fall in any gap between two neighbouring values.
gaps as (
    select
        feature,
        lag(amount) over (partition by feature order by amount) as low,
        amount as high,
        greatest(weight, lag(weight) over (partition by feature order by amount)) as heavier_side,
        sum(weight) over (
            partition by feature order by amount rows between unbounded preceding and 1 preceding
        ) as weight_below
    from amounts
),

-- With few values every gap is an edge. So are both sides of a value that fills a class by itself.
placed as (
    select
        gaps.feature,
        gaps.low,
        gaps.high,
        cast(gaps.weight_below as double) / totals.class_weight as classes_below,
        totals.distinct_amounts <= {{ classes }} or gaps.heavier_side >= totals.class_weight as is_forced
    from gaps
    inner join totals on gaps.feature = totals.feature
    where gaps.low is not null
),

{%- if creditmart.setting('fine_class_method') == 'equal_width' %}

steps as (
    {{ creditmart._series('step', 1, classes - 1) }}
),

intervals as (
    select
        totals.feature,
        totals.lowest + (steps.step - 0.01) * totals.class_width as low,
        totals.lowest + (steps.step + 0.01) * totals.class_width as high
    from totals
    cross join steps
    where totals.distinct_amounts > {{ classes }}

    union all

    select
        placed.feature,
        placed.low,
        placed.high
    from placed
    inner join totals on placed.feature = totals.feature
    where totals.distinct_amounts <= {{ classes }}
),

{%- else %}

nearest as (
    select
        *,
        round(classes_below) as quantile,
        abs(classes_below - round(classes_below)) as distance,
        min(abs(classes_below - round(classes_below))) over (partition by feature, round(classes_below)) as best,
        max(cast(is_forced as int)) over (partition by feature, round(classes_below)) as has_forced
    from placed
),

-- Each quantile may move by a quarter of a class, to reach a round number.
intervals as (
    select
        feature,
        min(low) as low,
        max(high) as high
    from nearest
    where has_forced = 0 and quantile between 1 and {{ classes - 1 }} and distance <= greatest(0.25, best)
    group by feature, quantile

    union all

    select
        feature,
        low,
        high
    from placed
    where is_forced
),

{%- endif %}

edges as (
    {{ creditmart._shortest_decimals('intervals') }}
)

select distinct
    feature,
    edge
from edges
