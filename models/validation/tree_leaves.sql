{%- set features = ref('_features') %}
{%- set queries = creditmart._tree_queries(
    features, creditmart._cards(ref('cards'), ref('scorecard'), features),
    ref('model_tree'), ref('model_bins'), ref('model_features')
) %}

with counts as (
    {{ creditmart._literal_rows(
        {'model_id': 'text', 'segment': 'text', 'sample': 'text', 'leaf': 'int', 'goods': 'double', 'bads': 'double'}, []
    ) }}
    {%- for query in queries %}

    union all

    select * from ({{ query }}) as tree
    {%- endfor %}
)

select
    counts.model_id,
    counts.segment,
    counts.leaf,
    counts.sample,
    leaves.description,
    leaves.bads / (leaves.goods + leaves.bads) as development_rate,
    counts.goods,
    counts.bads
from counts
left join {{ ref('model_tree') }} as leaves
    on counts.model_id = leaves.model_id and counts.segment = leaves.segment and counts.leaf = leaves.leaf
order by counts.model_id asc, counts.segment asc, counts.leaf asc, counts.sample desc
