with counts as (
    select
        model_id,
        segment,
        coalesce(sample, 'no outcome') as sample,
        score,
        sum(weight) as observations,
        sum(weight * (1 - is_default)) as goods,
        sum(weight * is_default) as bads
    from {{ ref('scores') }}
    group by model_id, segment, coalesce(sample, 'no outcome'), score
)

select
    model_id,
    segment,
    sample,
    score,
    cast(sum(observations) as double) as observations,
    cast(sum(goods) as double) as goods,
    cast(sum(bads) as double) as bads
from ({{ creditmart._with_whole(
    'counts', ['model_id', 'sample', 'score', 'observations', 'goods', 'bads']
) }}) as with_whole
group by model_id, segment, sample, score
