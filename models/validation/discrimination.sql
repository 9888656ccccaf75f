with outcomes as (
    select * from {{ ref('_score_counts') }}
    where sample <> 'no outcome'
),

ranking as (
    {{ creditmart.discrimination('outcomes', by=['model_id', 'segment', 'sample']) }}
)

select
    *,
    {{ creditmart.auc_band('auc') }} as auc_band
from ranking
order by model_id asc, segment asc, sample desc
