-- The seeds of a model come from one fit: each kept feature has its bins, the bins hold the same training rows
-- as the score distribution, and their points follow from their WoE and coefficient.
with training as (
    select
        model_id,
        sum(goods + bads) as observations
    from {{ ref('model_scores') }}
    group by model_id
),

cards as (
    select
        features.model_id,
        features.feature,
        count(*) = count(bins.points + bins.woe * features.coefficient) as is_complete,
        sum(bins.goods + bins.bads) as observations,
        max(bins.points + bins.woe * features.coefficient * models.score_factor) as highest_constant,
        min(bins.points + bins.woe * features.coefficient * models.score_factor) as lowest_constant
    from {{ ref('model_features') }} as features
    left join {{ ref('model_list') }} as models on features.model_id = models.model_id
    left join {{ ref('model_bins') }} as bins on features.model_id = bins.model_id and features.feature = bins.feature
    where features.left_at is null
    group by features.model_id, features.feature
),

pointed as (
    select distinct
        model_id,
        feature
    from {{ ref('model_bins') }}
    where points is not null
)

select
    coalesce(cards.model_id, pointed.model_id) as model_id,
    coalesce(cards.feature, pointed.feature) as feature
from cards
full outer join pointed on cards.model_id = pointed.model_id and cards.feature = pointed.feature
left join training on cards.model_id = training.model_id
where not coalesce(
    cards.is_complete
    and abs(cards.observations - training.observations) <= 1e-9 * training.observations
    and cards.highest_constant - cards.lowest_constant <= 1 + 1e-6,
    false
)
