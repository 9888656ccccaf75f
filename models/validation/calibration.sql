{%- set by = creditmart._slice_keys() %}

with totals as (
    select
        {{ creditmart._slice() }},
        sum(observations * pd) / nullif(sum(observations), 0) as mean_pd,
        sum(pd_goods + pd_bads) as observations,
        sum(pd_bads) as defaults,
        sum((pd_goods + pd_bads) * tested_pd) / nullif(sum(pd_goods + pd_bads), 0) as predicted_rate,
        sum(pd_bads) / nullif(sum(pd_goods + pd_bads), 0) as observed_rate,
        {{ creditmart.brier_score('tested_pd', 'pd_goods', 'pd_bads') }} as brier_score
    from {{ ref('_score_counts') }}
    where pd is not null
    group by {{ creditmart._slice() }}
),

hosmer_lemeshow as (
    {{ creditmart.hosmer_lemeshow(ref('calibration_by_grade'), by, pd='predicted_rate') }}
),

tested as (
    select
        {{ creditmart._slice('slices') }},
        slices.observations as scored,
        slices.unscored,
        totals.mean_pd,
        coalesce(totals.observations, 0) as observations,
        coalesce(totals.defaults, 0) as defaults,
        totals.predicted_rate,
        totals.observed_rate,
        {{ creditmart.binomial_p('totals.observations', 'totals.defaults', 'totals.predicted_rate') }} as binomial_p,
        {{ creditmart.jeffreys_p('totals.observations', 'totals.defaults', 'totals.predicted_rate') }} as jeffreys_p,
        hosmer_lemeshow.statistic as hosmer_lemeshow,
        hosmer_lemeshow.degrees as hosmer_lemeshow_degrees,
        hosmer_lemeshow.p_value as hosmer_lemeshow_p,
        totals.brier_score
    from {{ ref('_slices') }} as slices
    left join totals on {{ creditmart._same_slice('slices', 'totals') }}
    left join hosmer_lemeshow on {{ creditmart._same_slice('slices', 'hosmer_lemeshow') }}
),

judged as (
    select
        *,
        {{ creditmart._accuracy_verdict('observations', 'defaults', 'jeffreys_p') }} as verdict,
        -- With few defaults both expected and seen, the statistic is far from chi-squared.
        case
            when greatest(defaults, observations * predicted_rate) >= {{ creditmart.setting('min_class_size') }}
                then {{ creditmart._unless_few(
                    creditmart.verdict('hosmer_lemeshow_p', 'p_value_limits'), 'observations'
                ) }}
        end as hosmer_lemeshow_verdict,
        case
            when scored = 0 then 'no scores'
            when observations = 0 then 'no outcomes'
            when defaults = 0 then 'no defaults'
            when defaults = observations then 'only defaults'
            when observations < {{ creditmart._enough_rows() }} then 'too few observations'
            else 'ok'
        end as status
    from tested
)

select * from ({{ creditmart.rate_interval('judged') }}) as with_interval
order by {{ creditmart._slice() }}
