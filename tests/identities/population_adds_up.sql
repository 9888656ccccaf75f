-- Every input row has a use, and every possible observation is used or has one reason why not.
with population as (
    select
        count(*) as possible,
        count(distinct observation_id) as ids,
        count(case when exclusion_reason is null then 1 end) as used,
        count(case when exclusion_reason = 'no record at snapshot' then 1 end) as without_record,
        count(case when sample is not null and is_default is not null then 1 end) as labelled
    from {{ ref('population') }}
),

inputs as (
    select
        sum(row_count) as row_count,
        coalesce(sum(case when used_as = 'possible observation' then row_count end), 0) as at_snapshots
    from {{ ref('input_rows') }}
),

waterfall as (
    select
        sum(excluded) as excluded,
        min(remaining) as remaining
    from {{ ref('exclusion_waterfall') }}
),

portfolio as (
    select count(*) as row_count from {{ ref('portfolio') }}
)

select population.*
from population
cross join inputs
cross join waterfall
cross join portfolio
where
    population.ids <> population.possible
    or population.labelled <> population.used
    or waterfall.remaining <> population.used
    or waterfall.excluded + population.used <> population.possible
    or inputs.at_snapshots + population.without_record <> population.possible
    or coalesce(inputs.row_count, 0) <> portfolio.row_count
