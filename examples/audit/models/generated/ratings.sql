-- What the lender's system reported. It is right in 2020, and has another fault in each later year.
with terms as (
    select
        *,
        (least(1.2, loan_to_value) - 0.65) / 0.25 as value_term,
        (coalesce(income, 30000) - 50000) / 25000 as income_term,
        -0.3 * (least(70, age) - 45) / 12 + 0.9 * least(4, missed_payments)
        + case purpose when 'let' then 0.5 when 'equity release' then 0.8 else 0 end as other_terms
    from {{ ref('true_book') }}
),

rated as (
    select
        *,
        -3.4 + 0.8 * value_term - 0.5 * income_term + other_terms as true_log_odds,
        case year_number
            -- A mistyped coefficient: 0.6 for 0.8.
            when 2021 then -0.2 * value_term
            -- A missing income taken as 60,000, not 30,000.
            when 2022 then case when income is null then -0.5 * 30000 / 25000 else 0 end
            -- No intercept.
            when 2023 then 3.4
            -- Valuations from another source, which make the ratio 10% to 30% lower.
            when 2024 then -0.8 * (0.1 + 0.2 * {{ draw('draw_key', 'valued') }}) * least(1.2, loan_to_value) / 0.25
            else 0
        end as fault
    from terms
),

reported as (
    select
        *,
        case when {{ draw('draw_key', 'unrated') }} > 0.005 then 1 / (1 + exp(-true_log_odds - fault)) end as system_pd
    from rated
)

select
    loan_id,
    customer_id,
    year_end,
    system_pd,
    (
        select min(pools.pool) from {{ ref('mortgage_pools') }} as pools
        where reported.system_pd < pools.pd_high
    ) as system_pool,
    -- The outcomes of the last year end are not known yet.
    case
        when year_number < 2024 then cast({{ draw('draw_key', 'default') }} < 1 / (1 + exp(-true_log_odds)) as int)
    end as defaulted
from reported
