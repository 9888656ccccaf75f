-- Which features move the score most?
select
    model_id,
    feature,
    min(points) as fewest_points,
    max(points) as most_points,
    max(points) - min(points) as points_range
from {{ ref('scorecard') }}
where goods + bads > 0
group by model_id, feature
order by model_id asc, points_range desc
