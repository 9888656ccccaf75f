with by_period as (
    {{ creditmart._by_summing_period(ref('risk_weighted_assets'), creditmart._has_dates(ref('_features'))) }}
)

select
    model_id,
    summed_in as period,
    asset_class,
    cast(sum(weight) as double) as exposures,
    cast(sum(case when status = 'in default' then weight else 0 end) as double) as in_default,
    cast(sum(case when status = 'not scored' then weight else 0 end) as double) as not_scored,
    {%- for approach in ['standardised', 'foundation', 'advanced'] %}
    {{ creditmart._whole_sum('weight * ' ~ approach ~ '_ead') }} as {{ approach }}_ead,
    {{ creditmart._whole_sum('weight * ' ~ approach ~ '_rwa') }} as {{ approach }}_rwa{{ ',' if not loop.last }}
    {%- endfor %}
from by_period
group by model_id, summed_in, asset_class
order by model_id, summed_in, asset_class
