-- Faults: some ids lost their capital and hyphen, and some ages were keyed in ten years too low.
select
    case
        when {{ draw('draw_key', 'spelling') }} < 0.02 then replace(customer_id, 'K-', 'k') else customer_id
    end as customer_id,
    year_end,
    case when year_number = 2024 and {{ draw('draw_key', 'keyed') }} < 0.01 then age - 10 else age end as age,
    income
from {{ ref('true_book') }}
