{%- set blocks = [] %}
{%- for card in creditmart._cards(ref('cards'), ref('scorecard'), ref('_features')) %}
{%- do blocks.append({'rules': card.bins, 'where': card.where}) %}
{%- endfor %}

with counts as (
    {{ creditmart._bin_counts(ref('_features'), blocks, extra={'model_id': 'text'}) }}
)

select
    counts.model_id,
    counts.segment,
    counts.feature,
    counts.bin_number,
    counts.bin,
    counts.sample,
    counts.observations,
    counts.goods,
    counts.bads,
    card.goods as development_goods,
    card.bads as development_bads,
    card.goods + card.bads = 0 as is_unseen
from counts
inner join {{ ref('scorecard') }} as card
    on
        counts.model_id = card.model_id
        and counts.segment = card.segment
        and counts.feature = card.feature
        and counts.bin_number = card.bin_number
order by counts.model_id asc, counts.segment asc, counts.feature asc, counts.sample desc, counts.bin_number asc
