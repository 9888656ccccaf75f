-- Do ranking, PDs and the population hold from one period to the next?
select
    ranking.model_id,
    ranking.period,
    ranking.gini,
    accuracy.mean_pd,
    accuracy.observed_rate,
    stability.psi
from {{ ref('discrimination_by_period') }} as ranking
inner join {{ ref('calibration') }} as accuracy on {{ creditmart._same_slice('ranking', 'accuracy') }}
left join {{ ref('score_stability') }} as stability on {{ creditmart._same_slice('ranking', 'stability') }}
where ranking.segment = 'all' and ranking.sample = 'all' and ranking.period is not null
order by ranking.model_id, ranking.period
