with grades as (
    select
        {{ creditmart._slice() }},
        grade_number,
        grade,
        sum(observations) as scored,
        sum(observations * pd) / sum(observations) as mean_pd,
        sum(pd_goods + pd_bads) as observations,
        sum(pd_bads) as defaults,
        sum((pd_goods + pd_bads) * tested_pd) / nullif(sum(pd_goods + pd_bads), 0) as predicted_rate,
        sum(pd_bads) / nullif(sum(pd_goods + pd_bads), 0) as observed_rate
    from {{ ref('_score_counts') }}
    where pd is not null and observations > 0
    group by {{ creditmart._slice() }}, grade_number, grade
),

prudent as (
    {{ creditmart.most_prudent_pd('grades', creditmart._slice_keys() + ['grade is null']) }}
),

tested as (
    select
        {{ creditmart._slice() }},
        grade_number,
        grade,
        scored,
        scored / sum(scored) over (partition by {{ creditmart._slice() }}) as share,
        mean_pd,
        observations,
        defaults,
        predicted_rate,
        observed_rate,
        prudent_pd,
        {{ creditmart.binomial_p('observations', 'defaults', 'predicted_rate') }} as binomial_p,
        {{ creditmart.jeffreys_p('observations', 'defaults', 'predicted_rate') }} as jeffreys_p
    from prudent
),

judged as (
    select
        *,
        {{ creditmart._accuracy_verdict('observations', 'defaults', 'jeffreys_p') }} as verdict,
        case
            when observations = 0 then 'no outcomes'
            when observations < {{ creditmart._enough_rows() }} then 'too few observations'
            else 'ok'
        end as status
    from tested
)

select * from ({{ creditmart.rate_interval('judged') }}) as with_interval
order by {{ creditmart._slice() }}, grade_number
