{%- set models = [] %}
{%- for model in creditmart._audited_models() if model.reported_pd %}
{%- do models.append({
    'model_id': model.name, 'rounding': 0.5 * 10 ** -model.decimals if model.decimals else 0,
    'has_pools': model.reported_pool is not none,
}) %}
{%- endfor %}

with models as (
    {{ creditmart._literal_rows({'model_id': 'text', 'rounding': 'double', 'has_pools': 'boolean'}, models) }}
),

gaps as (
    select
        pds.*,
        models.rounding,
        models.has_pools,
        case when models.has_pools then pds.reported_pool else pds.pool_of_reported_pd end as system_pool,
        case
            when pds.reported_pd > 0 and pds.reported_pd < 1
                then ln(pds.reported_pd / (1 - pds.reported_pd)) - pds.log_odds
        end as gap
    from {{ ref('_audited_pds') }} as pds
    inner join models on pds.model_id = models.model_id
)

select
    model_id,
    _cm_observation_id as observation_id,
    _cm_account_id as account_id,
    _cm_report_period as period,
    reported_pd,
    recomputed_pd,
    gap,
    case
        when reported_pd is null then 'not reported'
        when recomputed_pd is null then 'not recomputed'
        when
            abs(gap) <= {{ creditmart._number(creditmart.setting('gap_tolerance')) }}
            or abs(reported_pd - recomputed_pd) <= rounding + 1e-14
            then 'matches'
        else 'differs'
    end as status,
    reported_pool,
    pool_of_reported_pd,
    recomputed_pool,
    case
        when recomputed_pd is not null and reported_pd is not null
            then coalesce(system_pool, '') <> coalesce(recomputed_pool, '')
    end as pool_differs,
    -- A PD that was rounded across a bound is in the right pool if the recomputed one is.
    case
        when has_pools and reported_pd is not null
            then
                not coalesce(
                    reported_pool = pool_of_reported_pd
                    or (reported_pool = recomputed_pool and abs(reported_pd - recomputed_pd) <= rounding),
                    false
                )
    end as is_misplaced
from gaps
