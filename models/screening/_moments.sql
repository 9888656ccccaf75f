with stacked as (
    {{ creditmart._stacked_amounts(ref('_features')) }}
),

-- Measured from one of the feature's own values, amounts near 1e9 that differ by little keep their digits.
origins as (
    select
        feature,
        min(amount) as origin
    from {{ ref('_amounts') }}
    group by feature
),

shifted as (
    select
        stacked.segment,
        stacked.feature,
        stacked.is_default,
        cast(stacked.weight as double) as weight,
        stacked.amount - origins.origin as amount
    from stacked
    inner join origins on stacked.feature = origins.feature
    where abs(stacked.amount) < cast('inf' as double)
)

select
    segment,
    feature,
    is_default,
    sum(weight) as weight,
    sum(weight * amount) / sum(weight) as mean,
    greatest(0, sum(weight * amount * amount) - power(sum(weight * amount), 2) / sum(weight)) as squares
from shifted
group by segment, feature, is_default
