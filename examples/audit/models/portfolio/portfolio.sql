-- One row per rated loan and year end, with each input of the model under the name that the parameter table gives it.
-- The checks see the tables as they are. Here their faults are mended, so that the model can be recomputed.
with loans as (
    select * from {{ ref('loans') }}
    qualify row_number() over (partition by loan_id, year_end order by loan_to_value nulls last) = 1
),

customers as (
    select
        'K-' || right(customer_id, 5) as customer_id,
        year_end,
        age,
        income
    from {{ ref('customers') }}
)

select
    ratings.*,
    loans.loan_to_value,
    loans.purpose,
    loans.missed_payments,
    customers.age,
    customers.income
from {{ ref('ratings') }} as ratings
left join loans on ratings.loan_id = loans.loan_id and ratings.year_end = loans.year_end
left join customers on ratings.customer_id = customers.customer_id and ratings.year_end = customers.year_end
