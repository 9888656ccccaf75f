select
    bins.model_id,
    features.feature_number,
    bins.feature,
    features.feature_type,
    bins.bin_number,
    bins.bin,
    bins.kind,
    bins.low,
    bins.high,
    bins.matches,
    bins.goods,
    bins.bads,
    bins.is_adjusted,
    bins.woe,
    features.coefficient,
    features.std_error,
    features.p_value,
    bins.points
from {{ ref('model_bins') }} as bins
inner join {{ ref('model_features') }} as features
    on bins.model_id = features.model_id and bins.feature = features.feature
inner join {{ ref('models') }} as models on bins.model_id = models.model_id
where features.left_at is null

union all

-- Base points are a row too, so that a score is always the sum of what the card prints.
select
    model_id,
    0 as feature_number,
    '(base points)' as feature,
    null as feature_type,
    1 as bin_number,
    'all' as bin,
    'base' as kind,
    null as low,
    null as high,
    null as matches,
    null as goods,
    null as bads,
    null as is_adjusted,
    null as woe,
    null as coefficient,
    null as std_error,
    null as p_value,
    base_points as points
from {{ ref('models') }}
where points_layout = 'base'
order by model_id, feature_number, bin_number
