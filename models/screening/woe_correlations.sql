{#- The work grows with the square of the features, so it covers the candidate's and then the strongest. #}
{%- set chosen_bins %}
with ranked as (
    select
        stats.segment,
        stats.feature,
        row_number() over (
            partition by stats.segment order by fitted.feature is null asc, stats.iv desc, stats.feature asc
        ) as place
    from {{ ref('feature_stats') }} as stats
    left join {{ ref('model_features') }} as fitted
        on fitted.model_id = 'candidate' and stats.segment = fitted.segment and stats.feature = fitted.feature
            and fitted.left_at is null
    where stats.iv > 1e-12
)

select bins.*
from {{ ref('bin_stats') }} as bins
inner join ranked on bins.segment = ranked.segment and bins.feature = ranked.feature
where bins.sample = 'train' and ranked.place <= {{ creditmart.setting('correlation_features') }}
order by bins.segment, ranked.place, bins.bin_number
{%- endset %}
{%- set bins = creditmart._read(
    chosen_bins, needs=[ref('bin_stats'), ref('feature_stats'), ref('model_features')]
) %}
{%- set features = ref('_features') %}

with products as (
    {{ creditmart._literal_rows(
        {'segment': 'text', 'feature': 'text', 'other_feature': 'text', 'product': 'double'}, []
    ) }}
    {%- for own in creditmart._group(bins, 'segment').values() %}

    union all

    select * from ({{ creditmart._woe_products(features, own) }}) as pairs
    {%- endfor %}
),

moments as (
    select
        segment,
        feature,
        sum(observations * woe) / sum(observations) as mean,
        sum(observations * woe * woe) / sum(observations) as mean_square
    from {{ ref('bin_stats') }}
    where sample = 'train' and observations > 0
    group by segment, feature
),

correlations as (
    select
        products.segment,
        products.feature,
        products.other_feature,
        (products.product - own.mean * other.mean)
        / sqrt((own.mean_square - own.mean * own.mean) * (other.mean_square - other.mean * other.mean)) as correlation
    from products
    inner join moments as own on products.segment = own.segment and products.feature = own.feature
    inner join moments as other on products.segment = other.segment and products.other_feature = other.feature
)

select * from correlations

union all

select
    segment,
    other_feature as feature,
    feature as other_feature,
    correlation
from correlations
where feature <> other_feature
order by segment, feature, other_feature
