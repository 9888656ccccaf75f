with development as (
    select
        model_id,
        segment,
        score,
        sum(observations) as observations,
        sum(case when is_reference then observations else 0 end) as expected
    from {{ ref('_development_scores') }}
    group by model_id, segment, score
),

-- Bands hold about equal shares of the development scores.
ranked as (
    select
        *,
        floor(
            {{ creditmart.setting('psi_bands') }}
            * (sum(observations) over (partition by model_id, segment order by score) - observations / 2)
            / sum(observations) over (partition by model_id, segment)
        ) as quantile
    from development
),

starts as (
    select
        model_id,
        segment,
        min(score) as first_score,
        sum(expected) as expected
    from ranked
    group by model_id, segment, quantile
),

bands as (
    select
        model_id,
        segment,
        expected,
        row_number() over (partition by model_id, segment order by first_score) as band,
        case when first_score > min(first_score) over (partition by model_id, segment) then first_score end as low,
        lead(first_score) over (partition by model_id, segment order by first_score) as high
    from starts
),

actual as (
    select
        {{ creditmart._slice('scores') }},
        bands.band,
        sum(scores.observations) as observations,
        sum(scores.goods) as goods,
        sum(scores.bads) as bads
    from {{ ref('_score_counts') }} as scores
    inner join bands on {{ creditmart._same_card('scores', 'bands') }}
    where
        scores.score >= coalesce(bands.low, scores.score) and (bands.high is null or scores.score < bands.high)
    group by {{ creditmart._slice('scores') }}, bands.band
),

counts as (
    select
        {{ creditmart._slice('slices') }},
        bands.band,
        bands.low,
        bands.high,
        bands.expected,
        actual.observations as actual,
        coalesce(actual.goods, 0) as goods,
        coalesce(actual.bads, 0) as bads
    from {{ ref('_slices') }} as slices
    inner join bands on {{ creditmart._same_card('slices', 'bands') }}
    left join actual on {{ creditmart._same_slice('slices', 'actual') }} and bands.band = actual.band
)

select * from (
    {{ creditmart.psi_table('counts', creditmart._slice_keys(), bin='band, low, high, goods, bads') }}
) as contributions
order by {{ creditmart._slice() }}, band
