-- One row per scored contract and year. The checks see the tables as they are. Here their faults are mended where
-- the mend is plain, so that the model can be recomputed.
with arrangements as (
    -- Of the rows that share a key, the most complete.
    select * from {{ ref('arrangements') }}
    qualify
        row_number() over (
            partition by ar_id, year order by debt_ratio nulls last, dpd nulls last, m_last_dpd nulls last
        ) = 1
),

obligors as (
    select
        replace(ip_id, '_', '') as ip_id,
        year,
        {{ creditmart.as_number('AGE', ['#NA']) }} as age,
        education
    from {{ ref('obligors') }}
)

select
    scoring.*,
    obligors.age as "AGE",
    obligors.education as "EDUCATION",
    arrangements.debt_ratio as "DEBT_RATIO",
    max(arrangements.dpd) over (partition by scoring.ip_id, scoring.year) as "MAX_DPD",
    min(arrangements.m_last_dpd) over (partition by scoring.ip_id, scoring.year) as "MIN_M_LAST_DPD"
from {{ ref('scoring') }} as scoring
left join arrangements on scoring.ar_id = arrangements.ar_id and scoring.year = arrangements.year
left join obligors on scoring.ip_id = obligors.ip_id and scoring.year = obligors.year
