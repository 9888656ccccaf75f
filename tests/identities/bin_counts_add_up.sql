-- In every sample, the bins of each feature, over all segments, hold all the goods and bads of the population.
with expected as (
    select
        sample,
        cast(sum(weight * (1 - is_default)) as double) as goods,
        cast(sum(weight * is_default) as double) as bads
    from {{ ref('population') }}
    where sample is not null
    group by sample
),

counted as (
    select
        'bin_stats' as mart,
        feature,
        sample,
        sum(goods) as goods,
        sum(bads) as bads
    from {{ ref('bin_stats') }}
    group by feature, sample

    union all

    select
        'fine_classes' as mart,
        feature,
        'train' as sample,
        sum(goods) as goods,
        sum(bads) as bads
    from {{ ref('fine_classes') }}
    group by feature
),

features as (
    select distinct
        mart,
        feature
    from counted
)

select
    features.mart,
    features.feature,
    expected.sample
from features
cross join expected
left join counted
    on features.mart = counted.mart and features.feature = counted.feature and expected.sample = counted.sample
where
    (features.mart = 'bin_stats' or expected.sample = 'train')
    and (
        counted.feature is null
        or abs(counted.goods - expected.goods) > 1e-12 * expected.goods
        or abs(counted.bads - expected.bads) > 1e-12 * expected.bads
    )
