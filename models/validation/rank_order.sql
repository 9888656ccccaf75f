with ordered as (
    {{ creditmart.rank_order_table(ref('score_bands'), creditmart._slice_keys(), score='band') }}
)

select
    {{ creditmart._slice('slices') }},
    ordered.band,
    ordered.low,
    ordered.high,
    ordered.goods + ordered.bads as observations,
    ordered.bads as defaults,
    ordered.default_rate,
    ordered.is_reversed,
    ordered.reversal_p,
    case
        when slices.ranking_status = 'ok' and ordered.is_reversed is not null
            then {{ creditmart.verdict('coalesce(ordered.reversal_p, 1)', 'p_value_limits') }}
    end as verdict,
    slices.ranking_status as status
from {{ ref('_slices') }} as slices
left join ordered on {{ creditmart._same_slice('slices', 'ordered') }}
order by {{ creditmart._slice('slices') }}, ordered.band
