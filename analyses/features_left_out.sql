-- Why is a feature not on the card?
select
    model_id,
    segment,
    feature,
    iv,
    left_at,
    reason
from {{ ref('feature_selection') }}
where not is_kept
order by model_id asc, segment asc, iv desc nulls last
