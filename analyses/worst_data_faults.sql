-- What is wrong with the data, worst first?
select
    severity,
    table_name,
    check_name,
    subject,
    faults,
    share,
    example
from {{ ref('data_quality') }}
where period is null and faults > 0
order by case severity when 'high' then 1 when 'medium' then 2 else 3 end asc, share desc
