with development as (
    select
        model_id,
        segment,
        score,
        sum(goods + bads) as observations
    from ({{ creditmart._with_whole(ref('model_scores'), ['model_id', 'score', 'goods', 'bads']) }}) as with_whole
    group by model_id, segment, score
),

-- Bands hold about equal shares of the training scores that were frozen with the model.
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
        sum(observations) as expected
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

samples as (
    select distinct
        model_id,
        segment,
        sample
    from {{ ref('_score_counts') }}
),

counts as (
    select
        bands.model_id,
        bands.segment,
        samples.sample,
        bands.band,
        bands.expected,
        sum(scores.observations) as actual
    from bands
    inner join samples on bands.model_id = samples.model_id and bands.segment = samples.segment
    left join {{ ref('_score_counts') }} as scores
        on
            samples.model_id = scores.model_id
            and samples.segment = scores.segment
            and samples.sample = scores.sample
            and (bands.low is null or bands.low <= scores.score)
            and (bands.high is null or bands.high > scores.score)
    group by bands.model_id, bands.segment, samples.sample, bands.band, bands.expected
),

contributions as (
    {{ creditmart.psi_table('counts', by=['model_id', 'segment', 'sample'], bin='band') }}
)

select
    contributions.model_id,
    contributions.segment,
    contributions.sample,
    contributions.band,
    bands.low,
    bands.high,
    contributions.expected,
    contributions.actual,
    contributions.expected_share,
    contributions.actual_share,
    contributions.psi,
    contributions.is_floored
from contributions
inner join bands
    on
        contributions.model_id = bands.model_id
        and contributions.segment = bands.segment
        and contributions.band = bands.band
order by contributions.model_id asc, contributions.segment asc, contributions.sample desc, contributions.band asc
