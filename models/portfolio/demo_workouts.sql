-- One row per payment on a default. The balance and features are those of a year before it, or of the first record.
with defaults as (
    select * from {{ ref('portfolio') }}
    where days_past_due > 90
),

earlier as (
    select portfolio.*
    from {{ ref('portfolio') }} as portfolio
    inner join defaults on portfolio.contract_id = defaults.contract_id
    where
        {{ creditmart.month_number('portfolio.month_end') }}
        >= {{ creditmart.month_number('defaults.month_end') }} - 12
    qualify row_number() over (partition by portfolio.contract_id order by portfolio.month_end) = 1
)

select
    defaults.contract_id,
    defaults.month_end as defaulted_on,
    defaults.balance as balance_at_default,
    earlier.balance as balance_before,
    earlier.credit_limit,
    earlier.product,
    earlier.housing,
    earlier.utilisation_6m,
    ({{ creditmart.month_number('payments.received_on') }} - {{ creditmart.month_number('defaults.month_end') }})
    / 12 as years_after_default,
    payments.recovered,
    payments.cost,
    payments.ends_workout
from defaults
inner join earlier on defaults.contract_id = earlier.contract_id
left join {{ ref('demo_recoveries') }} as payments on defaults.contract_id = payments.contract_id
