{%- set features = ref('_features') %}
{%- set dimensions = creditmart._composition_dimensions(features, ref('_feature_list')) %}

with stacked as (
    select
        {{ creditmart._stack({'dimension': creditmart._texts(dimensions), 'category': dimensions.values() | list}) }},
        _cm_report_period,
        _cm_is_default,
        _cm_weight
    from {{ features }}
),

counts as (
    select
        _cm_report_period as period,
        dimension,
        category,
        sum(_cm_weight) as observations,
        sum(case when _cm_is_default is not null then _cm_weight end) as with_outcome,
        sum(case when _cm_is_default = 1 then _cm_weight end) as defaults
    from stacked
    group by _cm_report_period, dimension, category
),

pooled as (
    {{ creditmart._pooled(
        'counts', ['dimension', 'category'], ['observations', 'with_outcome', 'defaults'], over=['period']
    ) }}
)

select
    period,
    dimension,
    category,
    observations,
    observations / nullif(sum(observations) over (partition by period, dimension), 0) as share,
    with_outcome,
    defaults,
    defaults / nullif(with_outcome, 0) as default_rate
from pooled
{%- if creditmart.setting('composition_by') is none %}
where
    dimension = '(segment)' or dimension in (
        select counts.dimension from counts
        group by counts.dimension
        having count(distinct counts.category) <= 20
    )
{%- endif %}
order by dimension, period, category
