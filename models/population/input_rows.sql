with records as (
    select
        _cm_record_id as record_id,
        count(*) as copies
    from {{ ref('_records') }}
    group by _cm_record_id
),

uses as (
    select
        records.copies,
        case
            when population.observation_id is null then 'between snapshots' else 'possible observation'
        end as used_as
    from records
    left join {{ ref('population') }} as population on records.record_id = population.observation_id
)

select
    used_as,
    cast(sum(copies) as bigint) as row_count,
    cast(sum(copies - 1) as bigint) as exact_duplicates
from uses
group by used_as
order by used_as desc
