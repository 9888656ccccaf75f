-- Faults: some rows were loaded twice, and some a second time without their valuation.
select
    book.loan_id,
    book.year_end,
    case when copies.range < 2 then book.loan_to_value end as loan_to_value,
    book.purpose,
    book.missed_payments
from {{ ref('true_book') }} as book
cross join range(3) as copies
where copies.range = 0 or {{ draw('draw_key || copies.range', 'reloaded') }} < 0.01
