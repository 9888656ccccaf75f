{{- creditmart._check_regime(
    ref('capital_regimes'), ref('capital_classes'), ref('standardised_weights'), ref('_exposure_inputs')
) }}
{%- set regime = creditmart.text(creditmart.setting('capital_regime')) %}
{#- An audited model has no grade_pd. #}
{%- set pd = 'coalesce(exposures.' ~ creditmart.setting('capital_pd') ~ ', exposures.pd)' %}

with bands as (
    select
        *,
        lag(loan_to_value_up_to) over (partition by asset_class order by loan_to_value_up_to nulls last) as above
    from {{ ref('standardised_weights') }}
    where regime = {{ regime }}
),

-- An unknown loan-to-value takes the top band. Rounding keeps 80.0 / 100 on its bound.
ruled as (
    select
        exposures.model_id,
        exposures.observation_id,
        exposures.account_id,
        exposures.period,
        exposures.weight,
        exposures.status,
        classes.asset_class,
        classes.formula,
        classes.foundation_lgd,
        regimes.irb_scaling,
        inputs._cm_maturity as maturity,
        inputs._cm_sales as sales,
        coalesce(inputs._cm_best_estimate_loss, exposures.lgd) as best_estimate_loss,
        case
            when exposures.status = 'in default' then classes.defaulted_weight else bands.risk_weight
        end as standardised_weight,
        exposures.drawn + classes.standardised_ccf * exposures.undrawn as standardised_ead,
        exposures.drawn + classes.foundation_ccf * exposures.undrawn as foundation_ead,
        case
            when exposures.ead is not null
                then
                    greatest(
                        exposures.ead,
                        exposures.drawn + regimes.ccf_floor * classes.standardised_ccf * exposures.undrawn
                    )
        end as advanced_ead,
        case exposures.status
            when 'in default' then 1 when 'performing' then greatest({{ pd }}, classes.pd_floor)
        end as pd,
        case
            when exposures.lgd is not null
                then greatest(least(1, exposures.lgd + {{ creditmart.setting('downturn_add_on') }}), classes.lgd_floor)
        end as lgd
    from {{ ref('exposures') }} as exposures
    inner join {{ ref('_exposure_inputs') }} as inputs on exposures.observation_id = inputs._cm_record_id
    inner join {{ ref('capital_classes') }} as classes on inputs._cm_asset_class = classes.asset_class
    inner join {{ ref('capital_regimes') }} as regimes on classes.regime = regimes.regime
    inner join bands on classes.asset_class = bands.asset_class
    where
        regimes.regime = {{ regime }}
        and coalesce(round(inputs._cm_loan_to_value, 12) > bands.above, true)
        and (bands.loan_to_value_up_to is null or round(inputs._cm_loan_to_value, 12) <= bands.loan_to_value_up_to)
),

irb as (
    {{ creditmart.irb_table(
        'ruled', asset_class='formula', maturity='maturity', sales='sales', best_estimate_loss='best_estimate_loss'
    ) }}
),

weighted as (
    select
        *,
        irb_scaling * risk_weight as advanced_weight,
        irb_scaling * 12.5
        * {{ creditmart._unexpected_loss('formula', 'pd', 'foundation_lgd', 2.5) }} as foundation_weight
    from irb
)

-- With no PD there is no internal rating, and the standardised figure stands in every approach.
select
    model_id,
    observation_id,
    account_id,
    period,
    weight,
    asset_class,
    status,
    pd,
    lgd,
    correlation,
    standardised_ead,
    standardised_weight,
    standardised_weight * standardised_ead as standardised_rwa,
    foundation_ead,
    foundation_weight,
    case
        when foundation_lgd is null then null
        when pd is null then standardised_weight * standardised_ead
        else foundation_weight * foundation_ead
    end as foundation_rwa,
    advanced_ead,
    advanced_weight,
    case
        when pd is null then standardised_weight * standardised_ead else advanced_weight * advanced_ead
    end as advanced_rwa
from weighted
