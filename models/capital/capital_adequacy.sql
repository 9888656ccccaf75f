{%- set other = creditmart._number(creditmart.setting('other_rwa')) %}

-- Retail has no foundation approach, so a foundation bank uses its own estimates there.
with totals as (
    select
        model_id,
        period,
        sum(standardised_rwa) as standardised,
        {{ creditmart._whole_sum('coalesce(foundation_rwa, advanced_rwa)') }} as foundation,
        {{ creditmart._whole_sum('advanced_rwa') }} as advanced
    from {{ ref('capital') }}
    group by model_id, period
),

approaches as (
    select
        model_id,
        period,
        standardised,
        -- Today's capital says nothing of earlier periods, or of one period's loans alone.
        {{ creditmart._is_current('period', ref('_records')) }} as is_current,
        {{ creditmart._stack({
            'approach': ["'standardised'", "'foundation'", "'advanced'"],
            'credit_rwa': ['standardised', 'foundation', 'advanced'],
        }) }}
    from totals
),

floored as (
    select
        approaches.*,
        regimes.regime,
        regimes.minimum_ratio,
        regimes.ratio_with_buffer,
        case
            when approaches.credit_rwa is not null
                then
                    greatest(
                        approaches.credit_rwa + {{ other }},
                        regimes.output_floor * (approaches.standardised + {{ other }})
                    )
        end as total_rwa,
        case when approaches.is_current then {{ creditmart._given_or_null('available_capital') }} end as available
    from approaches
    cross join {{ ref('capital_regimes') }} as regimes
    where regimes.regime = {{ creditmart.text(creditmart.setting('capital_regime')) }}
)

select
    model_id,
    period,
    regime,
    approach,
    credit_rwa,
    total_rwa,
    total_rwa > credit_rwa + {{ other }} as is_floored,
    minimum_ratio * total_rwa as required_capital,
    available as available_capital,
    available / nullif(total_rwa, 0) as adequacy_ratio,
    case
        when available < minimum_ratio * total_rwa then 'red'
        when available < ratio_with_buffer * total_rwa then 'amber'
        when available >= ratio_with_buffer * total_rwa then 'green'
    end as verdict
from floored
order by model_id, period, approach
