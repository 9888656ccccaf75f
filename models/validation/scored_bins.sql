{%- set features = ref('_features') %}
{%- set cards = creditmart._cards(ref('cards'), ref('scorecard'), features) %}
{%- set blocks = creditmart._card_blocks(cards, ref('model_features')) + creditmart._audit_blocks(features) %}
{%- set carried = [
    'bin_number', 'bin', 'goods', 'bads', 'out_of_range', 'points',
    'development_goods', 'development_bads', 'development_points',
] %}

with counts as (
    {{ creditmart._feature_counts(features, blocks) }}
),

audit_references as (
    {{ creditmart._audit_references(features) }}
),

development as (
    select
        model_id,
        segment,
        feature,
        bin_number,
        goods + bads as observations,
        goods,
        bads,
        cast(points as double) as points,
        true as is_card
    from {{ ref('scorecard') }}

    union all

    select
        counts.model_id,
        counts.segment,
        counts.feature,
        counts.bin_number,
        counts.observations,
        counts.goods,
        counts.bads,
        counts.mean_points as points,
        false as is_card
    from counts
    inner join audit_references
        on counts.model_id = audit_references.model_id and counts.period = audit_references.period
    where counts.sample = 'all'
),

compared as (
    select
        counts.*,
        case when development.is_card then development.points else counts.mean_points end as points,
        development.observations as development_observations,
        development.goods as development_goods,
        development.bads as development_bads,
        development.points as development_points
    from counts
    left join development
        on
            {{ creditmart._same_card('counts', 'development') }}
            and counts.feature = development.feature
            and counts.bin_number = development.bin_number
),

contributions as (
    {{ creditmart.psi_table(
        'compared', creditmart._slice_keys() + ['feature'], bin=carried | join(', '),
        expected='development_observations', actual='observations'
    ) }}
)

select
    {{ creditmart._slice() }},
    feature,
    bin_number,
    bin,
    actual as observations,
    goods,
    bads,
    points,
    expected as development_observations,
    development_goods,
    development_bads,
    development_points,
    expected_share,
    actual_share,
    psi,
    is_floored,
    actual_share * coalesce(points, 0) - expected_share * coalesce(development_points, 0) as points_shift,
    expected_share = 0 as is_unseen,
    out_of_range,
    bads / nullif(goods + bads, 0) as default_rate
from contributions
order by {{ creditmart._slice() }}, feature, bin_number
