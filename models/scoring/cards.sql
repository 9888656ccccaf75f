select
    cards.*,
    models.segment_sql
from {{ ref('model_cards') }} as cards
inner join {{ ref('models') }} as models on cards.model_id = models.model_id
order by cards.model_id, cards.segment
