select
    model_id,
    coalesce(sample, 'no outcome') as sample,
    score,
    cast(sum(weight) as double) as observations,
    cast(sum(weight * (1 - is_default)) as double) as goods,
    cast(sum(weight * is_default) as double) as bads
from {{ ref('scores') }}
group by model_id, coalesce(sample, 'no outcome'), score
