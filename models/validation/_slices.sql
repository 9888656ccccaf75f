with totals as (
    select
        {{ creditmart._slice() }},
        sum(case when score is not null then observations else 0 end) as observations,
        sum(case when score is null then observations else 0 end) as unscored,
        sum(case when score is not null then goods + bads else 0 end) as with_outcome,
        sum(case when score is not null then bads else 0 end) as defaults
    from {{ ref('_score_counts') }}
    group by {{ creditmart._slice() }}
)

select
    *,
    case
        when observations = 0 then 'no scores' else {{ creditmart._ranking_status('with_outcome', 'defaults') }}
    end as ranking_status
from totals
