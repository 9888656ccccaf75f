select
    features.model_id,
    features.feature,
    features.feature_type,
    features.bin_source,
    features.trend,
    features.iv,
    {{ creditmart.iv_strength('features.iv') }} as strength,
    features.left_at is null as is_kept,
    features.left_at,
    features.reason,
    features.coefficient,
    features.std_error,
    features.p_value
from {{ ref('model_features') }} as features
inner join {{ ref('models') }} as models on features.model_id = models.model_id
order by features.model_id, features.feature_number
