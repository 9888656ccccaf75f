-- Generated data: 1,500 loans at five year ends, as they truly were. The other models here add the faults.
with numbers as (
    select
        loans.range as number,
        years.range as year_number,
        loans.range || '/' || years.range as draw_key
    from range(1, 1501) as loans
    cross join range(2020, 2025) as years
)

select
    draw_key,
    year_number,
    'L' || lpad(cast(number as varchar), 6, '0') as loan_id,
    'K-' || lpad(cast(number as varchar), 5, '0') as customer_id,
    make_date(year_number, 12, 31) as year_end,
    round(0.15 + 0.8 * {{ draw('number', 'value') }} + 0.3 * {{ draw('draw_key', 'prices') }}, 3) as loan_to_value,
    case
        when {{ draw('number', 'purpose') }} < 0.7 then 'home'
        when {{ draw('number', 'purpose') }} < 0.9 then 'let'
        else 'equity release'
    end as purpose,
    cast(floor(-0.5 * ln({{ draw('draw_key', 'missed') }})) as int) as missed_payments,
    cast(floor(21 + 44 * {{ draw('number', 'age') }}) as int) + year_number - 2020 as age,
    case
        when {{ draw('draw_key', 'undeclared') }} > 0.06
            then round(18000 * exp(1.8 * {{ draw('number', 'income') }}), -2)
    end as income
from numbers
